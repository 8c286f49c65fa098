// k6 has a console, which @types/k6 leaves to the DOM's types. Those would also let through much that k6 lacks.
declare const console: { error(message: string): void };

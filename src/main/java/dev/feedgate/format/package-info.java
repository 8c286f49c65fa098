/** Atom XML and its JSON form: parses the documents that publishers send, and renders pages and entries. */
@NullMarked
package dev.feedgate.format;

import org.jspecify.annotations.NullMarked;

/** Atom XML and its JSON form: publishers' documents in, pages and entries out. */
@NullMarked
package dev.feedgate.format;

import org.jspecify.annotations.NullMarked;

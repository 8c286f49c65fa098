/**
 * The proxies' question: is this token good? Start at {@link dev.feedgate.http.check.CheckHandler}.
 */
@NullMarked
package dev.feedgate.http.check;

import org.jspecify.annotations.NullMarked;

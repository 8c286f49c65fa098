/**
 * Pages as readers get them: their bytes, their links and their cache. Nothing here depends on the HTTP server. Start
 * at {@link dev.feedgate.page.PageCache}.
 */
@NullMarked
package dev.feedgate.page;

import org.jspecify.annotations.NullMarked;

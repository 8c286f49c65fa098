/**
 * What a reader gets, with no HTTP server in it: pages as bytes, their links, and the cache. Start at {@link
 * dev.feedgate.page.PageCache}.
 */
@NullMarked
package dev.feedgate.page;

import org.jspecify.annotations.NullMarked;

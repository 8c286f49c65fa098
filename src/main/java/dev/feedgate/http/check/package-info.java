/**
 * The three routes that give a check's verdict about a token: {@link dev.feedgate.http.check.CheckHandler} for proxies,
 * {@link dev.feedgate.http.check.IntrospectionHandler} for APIs, and {@link dev.feedgate.http.check.ExplainHandler} for
 * people. {@link dev.feedgate.auth.Check} decides, and these classes only put its verdict into words.
 */
@NullMarked
package dev.feedgate.http.check;

import org.jspecify.annotations.NullMarked;

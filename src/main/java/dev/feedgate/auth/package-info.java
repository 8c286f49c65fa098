/** Who a credential belongs to and what they may do: static tokens, and Keystone with its cache. */
@NullMarked
package dev.feedgate.auth;

import org.jspecify.annotations.NullMarked;

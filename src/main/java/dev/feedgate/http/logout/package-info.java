/** The route to which issuers post their logouts. Start at {@link dev.feedgate.http.logout.LogoutHandler}. */
@NullMarked
package dev.feedgate.http.logout;

import org.jspecify.annotations.NullMarked;

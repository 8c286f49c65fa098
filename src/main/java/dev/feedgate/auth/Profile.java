package dev.feedgate.auth;

import java.util.List;

/**
 * A caller as their token describes them, with all of its roles and tenants, whatever those allow here.
 *
 * @param userName empty if the token has none
 */
public record Profile(String userId, String userName, List<String> roles, List<String> tenants) {}

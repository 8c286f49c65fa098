package dev.feedgate.auth;

/** The finding that a credential belongs to a principal. It can lapse while a reader waits. */
public interface Grant {
    Principal principal();

    Profile profile();

    /** False once the credential has to be checked again. Cheap enough to ask before every delivery. */
    boolean holds();

    /** Whether the grant holds, and the pod is sure that it has missed no event that says otherwise. */
    boolean isCertain();
}

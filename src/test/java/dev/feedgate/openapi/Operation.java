package dev.feedgate.openapi;

import java.util.Locale;

/** A method and a path template of the description. */
record Operation(String method, String path) {
    static Operation get(String path) {
        return new Operation("GET", path);
    }

    String place() {
        return "/paths/" + Description.escaped(path) + "/" + method.toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return method + " " + path;
    }
}

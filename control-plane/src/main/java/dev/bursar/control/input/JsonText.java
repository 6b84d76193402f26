package dev.bursar.control.input;

/** A JSON object, given as itself or inside a string. */
public record JsonText(String text) {
    /** It can hold a key. */
    @Override
    public String toString() {
        return "JsonText";
    }
}

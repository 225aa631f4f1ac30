package dev.flashrig.launcher;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.VersionRange;

/**
 * One package of an {@code Import-Package} or {@code Export-Package} header as bnd writes it.
 *
 * @param parameters attributes and directives; a directive's name ends with its colon
 */
record PackageClause(String name, Map<String, String> parameters) {
    /** Parses a header. bndlib can too, but loading it would slow every start. */
    static List<PackageClause> parse(@Nullable String header) {
        List<PackageClause> clauses = new ArrayList<>();
        for (String clause : split(header == null ? "" : header, ',')) {
            List<String> parts = split(clause, ';');
            Map<String, String> parameters = new HashMap<>();
            for (String part : parts.subList(1, parts.size())) {
                int equals = part.indexOf('=');
                parameters.put(
                        part.substring(0, equals), part.substring(equals + 1).replace("\"", ""));
            }
            clauses.add(new PackageClause(parts.get(0), parameters));
        }
        return clauses;
    }

    private static List<String> split(String text, char separator) {
        List<String> parts = new ArrayList<>();
        boolean quoted = false;
        int start = 0;
        for (int i = 0; i < text.length(); i++) {
            quoted ^= text.charAt(i) == '"';
            if (text.charAt(i) == separator && !quoted) {
                parts.add(text.substring(start, i).strip());
                start = i + 1;
            }
        }
        if (start < text.length()) {
            parts.add(text.substring(start).strip());
        }
        return parts;
    }

    /** An export's version, or the lowest that an import accepts, which is the one it was built against. */
    String version() {
        return new VersionRange(parameters.getOrDefault("version", "0"))
                .getLeft()
                .toString();
    }

    boolean isOptional() {
        return "optional".equals(parameters.get("resolution:"));
    }

    /** The packages that show in an export's signatures. */
    List<String> uses() {
        return split(parameters.getOrDefault("uses:", ""), ',');
    }
}

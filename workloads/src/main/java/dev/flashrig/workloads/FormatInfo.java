package dev.flashrig.workloads;

import java.util.List;

/**
 * Describes an installed trace format.
 *
 * @param columns the columns with their units
 * @param bundle the symbolic name of the format's bundle
 */
public record FormatInfo(
        String name, String description, List<String> columns, String bundle, String bundleVersion, long bundleId) {}

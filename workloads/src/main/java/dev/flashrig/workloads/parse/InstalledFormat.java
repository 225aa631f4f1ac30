package dev.flashrig.workloads.parse;

import dev.flashrig.firmware.api.trace.TraceFormat;
import java.util.function.Supplier;

/**
 * A format that can be used.
 *
 * @param codeDigest identifies the code behind the factory; it may be slow
 */
public record InstalledFormat(String name, TraceFormat.Factory factory, Supplier<String> codeDigest) {}

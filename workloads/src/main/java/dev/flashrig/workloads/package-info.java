/** Opens traces, recordings and generators as workloads, and writes traces. */
@Export
@Version("1.0.0")
@NullMarked
package dev.flashrig.workloads;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

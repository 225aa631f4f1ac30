/** The hardware as the controller sees it. Firmware gets only the views in {@code firmware.api}. */
@Export
@Version("1.0.0")
@NullMarked
package dev.flashrig.hardware;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

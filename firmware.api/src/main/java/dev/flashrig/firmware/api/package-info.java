/**
 * What every plugin has in common: its name, its factory, its typed options and its counters.
 *
 * <p>Each device has one thread and calls its plugins only on that thread, so a plugin needs no locks. A factory is
 * shared by all devices and must keep no state of its own.
 */
@Export
@Version("1.0.0")
@NullMarked
package dev.flashrig.firmware.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;

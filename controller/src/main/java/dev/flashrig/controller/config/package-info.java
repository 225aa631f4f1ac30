/** From presets, device files and {@code --set} to checked option values. */
@NullMarked
package dev.flashrig.controller.config;

import org.jspecify.annotations.NullMarked;

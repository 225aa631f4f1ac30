/** The {@code Devices} service. */
@NullMarked
package dev.flashrig.controller.service;

import org.jspecify.annotations.NullMarked;

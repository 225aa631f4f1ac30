/** The plugins that the service registry offers. */
@NullMarked
package dev.flashrig.controller.catalog;

import org.jspecify.annotations.NullMarked;

/** Publishes the bundle's services. */
@NullMarked
package dev.flashrig.workloads.service;

import org.jspecify.annotations.NullMarked;

/**
 * Runs a sweep on Apache Spark. flashrig runs in processes of its own, beside the driver and the executors, so that its
 * libraries and a plugin's faults never meet Spark's.
 */
@NullMarked
package dev.flashrig.spark;

import org.jspecify.annotations.NullMarked;

/**
 * Two page-mapped FTLs over one log: {@code page} keeps the whole map in RAM, {@code dftl} a cache of it.
 *
 * <p>A write goes from {@link HostRequests} through a {@link UnitOp} and the {@link Packer} to the {@link Writer}, which
 * gets a page from the {@link Allocator}. The map changes only when the program has ended, so it never points at a page
 * that a power cut could tear. {@link MapPages} keeps the map on flash, the {@link Collector} makes room, and
 * {@link Recovery} rebuilds everything from the {@link Spare} areas.
 */
@NullMarked
package dev.flashrig.firmware.ftl;

import org.jspecify.annotations.NullMarked;

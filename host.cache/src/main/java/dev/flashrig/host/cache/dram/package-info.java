/**
 * Power and temperature of the FB-DIMM memory that holds the cache, after Yue et al., "Energy and Thermal Aware Buffer
 * Cache Replacement Algorithm". A DIMM has ranks of DRAM chips, and an advanced memory buffer (AMB) on its channel.
 */
@NullMarked
package dev.flashrig.host.cache.dram;

import org.jspecify.annotations.NullMarked;

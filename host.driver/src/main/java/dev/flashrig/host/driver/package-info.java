/** The host's driver: it splits requests, copies their data through the DB, and keeps the host's share of the time. */
@NullMarked
package dev.flashrig.host.driver;

import org.jspecify.annotations.NullMarked;

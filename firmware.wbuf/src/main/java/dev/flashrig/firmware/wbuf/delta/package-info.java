/**
 * A write buffer that holds each page as a short code against pages on flash: its own old copy, and others that look
 * like it. Those are its bases.
 *
 * <p>Three rules keep every code decodable at every moment:
 *
 * <ol>
 *   <li>A page becomes a base only while no write or trim of it is in flight.
 *   <li>A page's flash copy does not change while another page's code uses it. Such ties never form a cycle, so the
 *       pages can always be written back in some order.
 *   <li>A code that uses its own page's flash copy uses only bytes that writing the page back leaves as they are.
 * </ol>
 */
@NullMarked
package dev.flashrig.firmware.wbuf.delta;

import org.jspecify.annotations.NullMarked;

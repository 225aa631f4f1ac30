package dev.flashrig.firmware.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {"8192", "8k", "8K", "8KB", "8 KiB", " 8kib ", "8_192", "8192 B", "8\u00a0KiB", "0.0078125m"})
    void spellingsOfASizeAgree(String text) {
        assertThat(Quantities.bytes(text)).isEqualTo(8192);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "k", "-8k", "8x", "0.3", "1e30", "9999999999t", "8 k b"})
    void badSizesAreRefused(String text) {
        assertThatThrownBy(() -> Quantities.bytes(text))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("expected a size");
    }

    @Test
    void aCommaIsDecimalUnlessItCouldGroupThousands() {
        assertThat(Quantities.number("0,250")).isEqualTo(0.25);
        assertThat(Quantities.number("7 %")).isEqualTo(0.07);
        assertThatThrownBy(() -> Quantities.count("1,024")).hasMessageContaining("write 1024 or 1.024");
    }

    @Test
    void aTimeNeedsItsUnit() {
        assertThat(Quantities.nanos("1.5ms")).isEqualTo(1_500_000);
        assertThat(Quantities.nanos("0")).isZero();
        assertThatThrownBy(() -> Quantities.nanos("220")).hasMessageContaining("with its unit");
    }

    @Test
    void anOptionNamesItsKeyAndBounds() {
        Option<Integer> entries = Option.count("wbuf.entries", 8, 0, 64, "Pages.");
        assertThatThrownBy(() -> entries.parse("65")).hasMessage("wbuf.entries=65: expected 0 to 64");
    }

    @Property(seed = "1")
    void sizesRoundTrip(@ForAll @LongRange(max = 1L << 40) long kibibytes) {
        assertThat(Quantities.bytes(kibibytes + " KiB")).isEqualTo(kibibytes * 1024);
    }
}

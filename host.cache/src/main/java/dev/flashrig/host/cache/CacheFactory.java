package dev.flashrig.host.cache;

import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.Plugin;
import dev.flashrig.firmware.api.layer.HostCache;
import dev.flashrig.firmware.api.layer.LayerContext;
import dev.flashrig.firmware.api.layer.Port;
import dev.flashrig.host.cache.dram.DramOptions;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** Publishes the host cache, which is off until {@code cache.pages} is set. */
@Component
@Plugin(name = "standard", description = "Write-back page cache with volatile and non-volatile space in DRAM ranks")
public final class CacheFactory implements HostCache.Factory {
    @Override
    public Optional<HostCache> create(LayerContext context, Port driver) {
        if (context.get(CacheOptions.PAGES) == 0 && context.get(CacheOptions.NV_PAGES) == 0) {
            return Optional.empty();
        }
        return Optional.of(new PageCache(Parts.create(context, driver)));
    }

    @Override
    public List<Option<?>> options() {
        return Stream.concat(CacheOptions.ALL.stream(), DramOptions.ALL.stream())
                .toList();
    }
}

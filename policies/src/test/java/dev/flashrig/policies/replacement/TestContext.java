package dev.flashrig.policies.replacement;

import dev.flashrig.firmware.api.Counter;
import dev.flashrig.firmware.api.Option;
import dev.flashrig.firmware.api.policy.Frames;
import dev.flashrig.firmware.api.policy.ReplacementPolicy;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;

/** Gives a policy its frames and options without a device. */
public final class TestContext implements ReplacementPolicy.Context {
    private final Frames frames;
    private final Map<String, String> settings;
    private final Map<String, ReplacementPolicy.Factory> installed;
    private final RandomGenerator random = new SplittableRandom(1);

    /**
     * Creates the context.
     *
     * @param installed the policies that a wrapper can ask for by name
     */
    public TestContext(Frames frames, Map<String, String> settings, Map<String, ReplacementPolicy.Factory> installed) {
        this.frames = frames;
        this.settings = settings;
        this.installed = installed;
    }

    @Override
    public Frames frames() {
        return frames;
    }

    @Override
    public ReplacementPolicy create(String name) {
        return installed.get(name).create(this);
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public Counter counter(String name) {
        return new Counter();
    }

    @Override
    public void gauge(String name, DoubleSupplier value) {}

    @Override
    public <T> T get(Option<T> option) {
        return option.parse(settings.getOrDefault(option.key(), option.defaultText()));
    }
}

package dev.flashrig.firmware.api;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.osgi.service.component.annotations.ComponentPropertyType;

/** Names a {@link PluginFactory}. It goes beside {@code @Component} on the factory's class. */
@ComponentPropertyType
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Plugin {
    /** Starts the names of the service properties: {@code flashrig.name} and {@code flashrig.description}. */
    String PREFIX_ = "flashrig.";

    /** What users type to choose the plugin: lower-case letters, digits and hyphens. */
    String name();

    /** One line that says what the plugin does. */
    String description();
}

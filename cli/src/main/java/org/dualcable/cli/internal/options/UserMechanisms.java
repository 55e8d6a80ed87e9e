package org.dualcable.cli.internal.options;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.dualcable.formats.InputException;
import org.dualcable.mechanisms.Mechanism;
import org.jspecify.annotations.Nullable;

/** Finds the mechanisms in jars and Java sources. Only {@code --mechanisms} leads here. */
public final class UserMechanisms {
  private UserMechanisms() {}

  /** One instance of each mechanism class that has a constructor without arguments. */
  public static List<Mechanism> load(List<Path> files) {
    List<Path> jars = new ArrayList<>();
    List<Path> sources = new ArrayList<>();
    for (Path file : files.stream().distinct().toList()) {
      String name = file.toString().toLowerCase(Locale.ROOT);
      if (!name.endsWith(".jar") && !name.endsWith(".java")) {
        throw new InputException(file, "--mechanisms takes a .jar or a .java file");
      }
      if (!Files.isRegularFile(file)) {
        throw new InputException(file, "no such file");
      }
      (name.endsWith(".jar") ? jars : sources).add(file);
    }
    Map<String, Path> classes = new TreeMap<>();
    jars.forEach(jar -> classNames(jar).forEach(name -> classes.put(name, jar)));
    ClassLoader loader =
        new URLClassLoader(
            jars.stream().map(UserMechanisms::url).toArray(URL[]::new),
            Mechanism.class.getClassLoader());
    if (!sources.isEmpty()) {
      SourceLoader compiled = new SourceLoader(sources, jars, loader);
      classes.putAll(compiled.origins());
      loader = compiled;
    }
    Map<String, Mechanism> found = new LinkedHashMap<>();
    for (Map.Entry<String, Path> entry : classes.entrySet()) {
      Mechanism mechanism = instantiate(entry.getKey(), loader, entry.getValue());
      if (mechanism != null) {
        if (found.put(mechanism.name(), mechanism) != null) {
          throw new InputException(
              entry.getValue(), "two mechanisms are called '" + mechanism.name() + "'");
        }
      }
    }
    if (found.isEmpty()) {
      throw new InputException(
          files.get(0), "no class here extends Mechanism and has a constructor without arguments");
    }
    return List.copyOf(found.values());
  }

  private static URL url(Path jar) {
    try {
      return jar.toUri().toURL();
    } catch (IOException e) {
      throw new InputException(jar, "cannot be read: " + e.getMessage());
    }
  }

  private static List<String> classNames(Path jar) {
    try (JarFile file = new JarFile(jar.toFile())) {
      return file.stream()
          .map(JarEntry::getName)
          .filter(name -> name.endsWith(".class") && !name.contains("-"))
          .map(name -> name.substring(0, name.lastIndexOf('.')).replace('/', '.'))
          .toList();
    } catch (IOException e) {
      throw new InputException(jar, "this is not a jar: " + e.getMessage());
    }
  }

  private static @Nullable Mechanism instantiate(String name, ClassLoader loader, Path file) {
    Class<?> type;
    try {
      type = Class.forName(name, false, loader);
    } catch (UnsupportedClassVersionError e) {
      throw new InputException(file, name + " was compiled for a newer Java than this one");
    } catch (ClassNotFoundException | LinkageError needsSomethingElse) {
      // A jar may bundle libraries with optional parts.
      return null;
    }
    if (!Mechanism.class.isAssignableFrom(type)
        || Modifier.isAbstract(type.getModifiers())
        || type.isAnonymousClass()
        || Objects.equals(type.getClassLoader(), Mechanism.class.getClassLoader())) {
      return null;
    }
    try {
      Constructor<?> constructor = type.getDeclaredConstructor();
      constructor.setAccessible(true);
      return (Mechanism) constructor.newInstance();
    } catch (NoSuchMethodException needsArguments) {
      return null;
    } catch (ReflectiveOperationException | LinkageError e) {
      throw new InputException(
          file, name + " cannot be made: " + Objects.requireNonNullElse(e.getCause(), e));
    }
  }
}

package org.dualcable.cli;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lists what code outside the project can use: each type, then its members, one to a line. */
final class PublicApi {
  private static final List<String> MODULES =
      List.of("core-ad", "mechanisms", "solver", "tuning", "formats");
  private static final Set<String> OF_EVERY_OBJECT = Set.of("equals", "hashCode", "toString");
  private static final Pattern FAMILIAR_PACKAGE =
      Pattern.compile("\\b(?:java|org\\.dualcable)(?:\\.(?!internal)[a-z]+)+\\.(?=[A-Z])");

  private PublicApi() {}

  /** The public and protected types outside {@code internal} packages, in order of their names. */
  static List<Class<?>> types(Path root) throws IOException, ClassNotFoundException {
    List<Class<?>> types = new ArrayList<>();
    for (String module : MODULES) {
      Path sources = root.resolve(module).resolve("src/main/java");
      try (Stream<Path> files = Files.walk(sources)) {
        for (Path file : files.filter(path -> path.toString().endsWith(".java")).toList()) {
          String name = sources.relativize(file).toString().replaceAll("[/\\\\]", ".");
          if (!isInternal(name) && !name.endsWith("-info.java")) {
            addIfVisible(Class.forName(name.replaceFirst("\\.java$", "")), types);
          }
        }
      }
    }
    types.sort(Comparator.comparing(Class::getName));
    return types;
  }

  static List<String> lines(Class<?> type) {
    List<Member> members = new ArrayList<>(List.of(type.getDeclaredConstructors()));
    List<Type> parents = new ArrayList<>();
    // A parent that users cannot name still gives them its members and its own parents.
    Class<?> owner = type;
    do {
      members.addAll(List.of(owner.getDeclaredFields()));
      members.addAll(List.of(owner.getDeclaredMethods()));
      parents.addAll(List.of(owner.getGenericInterfaces()));
      owner = owner.getSuperclass();
    } while (owner != null && (isInternal(owner.getName()) || !isVisible(owner.getModifiers())));
    if (owner != null && !Set.of(Object.class, Record.class, Enum.class).contains(owner)) {
      parents.add(0, owner);
    }
    List<String> names = parents.stream().map(Type::getTypeName).toList();
    List<String> lines = new ArrayList<>();
    lines.add(heading(type) + (names.isEmpty() ? "" : " : " + brief(String.join(", ", names))));
    members.stream()
        .filter(member -> isUsable(member, type))
        .sorted(Comparator.comparing(Member::getName).thenComparing(PublicApi::signature))
        .map(member -> "  " + signature(member))
        .distinct()
        .forEach(lines::add);
    return lines;
  }

  private static void addIfVisible(Class<?> type, List<Class<?>> types) {
    if (isVisible(type.getModifiers())) {
      types.add(type);
      Arrays.stream(type.getDeclaredClasses()).forEach(nested -> addIfVisible(nested, types));
    }
  }

  private static boolean isInternal(String name) {
    return name.contains(".internal.");
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static boolean isUsable(Member member, Class<?> type) {
    boolean inherited = isVisible(member.getModifiers()) && !Modifier.isFinal(type.getModifiers());
    return (Modifier.isPublic(member.getModifiers()) || inherited)
        && !member.isSynthetic()
        && !OF_EVERY_OBJECT.contains(member.getName());
  }

  /** Not from {@code toGenericString}, which differs between Java releases. */
  private static String heading(Class<?> type) {
    String kind = type.isInterface() ? "interface" : "class";
    if (type.isEnum() || type.isRecord()) {
      kind = type.isEnum() ? "enum" : "record";
    } else if (type.isSealed()) {
      kind = "sealed " + kind;
    } else if (!type.isInterface()) {
      int modifiers = type.getModifiers() & (Modifier.ABSTRACT | Modifier.FINAL);
      kind = (Modifier.toString(modifiers) + " class").strip();
    }
    return kind + " " + type.getCanonicalName();
  }

  private static String signature(Member member) {
    String text =
        member instanceof Executable executable
            ? executable.toGenericString()
            : ((Field) member).toGenericString();
    String owner = member.getDeclaringClass().getName() + ".";
    return brief(text.replace(owner, "")).replaceAll("public |synchronized ", "");
  }

  private static String brief(String text) {
    return FAMILIAR_PACKAGE.matcher(text).replaceAll("").replace('$', '.').replaceAll(", ?", ", ");
  }
}

package org.dualcable.formats.nmodl.internal.syntax;

import java.util.HashMap;
import java.util.Map;
import org.dualcable.formats.nmodl.internal.symbolic.FunctionTable;

/**
 * What must be known before a file is recorded, and so has no sensitivities.
 *
 * @param constants the PARAMETERs that bound a loop or choose an element of an array
 * @param tables the values of each FUNCTION_TABLE
 * @param options how the model wants it read
 */
public record Bindings(
    Map<String, Double> constants, Map<String, FunctionTable> tables, ReadingOptions options) {
  public static final Bindings NONE = new Bindings(Map.of(), Map.of(), ReadingOptions.NONE);

  public Bindings with(String name, double value) {
    return new Bindings(plus(constants, name, value), tables, options);
  }

  public Bindings with(String name, FunctionTable table) {
    return new Bindings(constants, plus(tables, name, table), options);
  }

  public Bindings with(ReadingOptions other) {
    return new Bindings(constants, tables, other);
  }

  private static <V> Map<String, V> plus(Map<String, V> map, String name, V value) {
    Map<String, V> more = new HashMap<>(map);
    more.put(name, value);
    return Map.copyOf(more);
  }
}

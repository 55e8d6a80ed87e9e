package org.dualcable.solver.internal.support;

import java.util.Collection;
import java.util.List;

/** Lists of names for messages. */
public final class NameList {
  private static final int SHOWN = 16;

  private NameList() {}

  public static String list(Collection<String> names) {
    List<String> distinct = names.stream().distinct().toList();
    if (distinct.size() <= SHOWN) {
      return distinct.isEmpty() ? "none" : String.join(", ", distinct);
    }
    return String.join(", ", distinct.subList(0, SHOWN))
        + " and "
        + (distinct.size() - SHOWN)
        + " more";
  }
}

package org.dualcable.solver.internal;

import java.util.Collection;
import java.util.List;

/** Lists of names for messages. */
final class Names {
  private static final int SHOWN = 16;

  private Names() {}

  static String list(Collection<String> names) {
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

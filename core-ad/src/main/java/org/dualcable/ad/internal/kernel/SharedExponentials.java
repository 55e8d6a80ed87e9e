package org.dualcable.ad.internal.kernel;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;

/**
 * Finds exponentials that are powers of one another but for a constant factor, as exp(-(v+65)/20)
 * is of exp(-v/80). Rate functions are full of them, and a few products cost far less than an
 * exponential. The result is good to some twenty units in the last place.
 */
final class SharedExponentials {
  private static final int HIGHEST_POWER = 8;

  /** A larger constant factor would move the point of overflow noticeably. */
  private static final double LARGEST_OFFSET = 30;

  /** An exponential as {@code factor * exp(slope * base)^power}. */
  record Power(Expr base, double slope, int power, double factor) {}

  private record Use(Expr node, Affine exponent) {}

  private SharedExponentials() {}

  /** The form of the exponential in each node that can share one. Nodes must be interned. */
  static Map<Expr, Power> find(List<Expr> nodes) {
    List<Use> uses = new ArrayList<>();
    for (Expr node : nodes) {
      if (node.op() == Op.EXP || node.op() == Op.EXPRELR || node.op() == Op.SIGMOID) {
        Affine exponent = Affine.of(node.argument(0), node.op() == Op.SIGMOID ? -1 : 1, true);
        if (Math.abs(exponent.offset()) <= LARGEST_OFFSET) {
          uses.add(new Use(node, exponent));
        }
      }
    }
    uses.sort(Comparator.comparingDouble(use -> Math.abs(use.exponent.slope())));
    Map<Expr, Power> shared = new IdentityHashMap<>();
    for (Use root : uses) {
      if (shared.containsKey(root.node)) {
        continue;
      }
      Affine lowest = root.exponent;
      Map<Expr, Power> family = new IdentityHashMap<>();
      for (Use use : uses) {
        double ratio = use.exponent.slope() / lowest.slope();
        int power = (int) Math.rint(ratio);
        if (use.exponent.base().equals(lowest.base())
            && !shared.containsKey(use.node)
            && power >= 1
            && power <= HIGHEST_POWER
            && Math.abs(ratio - power) <= 2 * Math.ulp(ratio)) {
          double factor = StrictMath.exp(use.exponent.offset());
          family.put(use.node, new Power(lowest.base(), lowest.slope(), power, factor));
        }
      }
      if (family.size() > 1) {
        shared.putAll(family);
      }
    }
    return shared;
  }
}

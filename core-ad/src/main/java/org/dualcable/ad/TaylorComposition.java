package org.dualcable.ad;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.differentiation.DSCompiler;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.dualcable.ad.internal.Op;

/**
 * All derivatives of a custom function, from its rule for the first.
 *
 * <p>The operator E = Σ δᵢ ∂/∂δᵢ multiplies a Taylor series' terms of degree d by d, and E f(x) =
 * Σⱼ ∂ⱼf(x) E xⱼ. As E xⱼ has no constant term, the rule is needed to one order less, so the
 * recursion ends even where the rule calls the function itself.
 */
final class TaylorComposition {
  private TaylorComposition() {}

  static DerivativeStructure of(CustomFunction function, List<Taylor> x) {
    int width = x.get(0).structure().getFreeParameters();
    int order = x.get(0).structure().getOrder();
    if (order == 0 || width == 0) {
      double value = function.value(x.stream().mapToDouble(Taylor::value).toArray());
      return new DerivativeStructure(width, order, value);
    }
    Taylor lower = Taylor.zero(order - 1, width);
    List<Taylor> cut = x.stream().map(a -> lower.with(toOrder(a.structure(), order - 1))).toList();
    Taylor value = function.apply(cut);
    List<Taylor> partials = Op.partials(function, cut, value);
    DSCompiler layout = DSCompiler.getCompiler(width, order);
    int[] degrees = new int[layout.getSize()];
    Arrays.setAll(degrees, i -> Arrays.stream(layout.getPartialDerivativeOrders(i)).sum());
    double[] sum = new double[degrees.length];
    for (int j = 0; j < x.size(); j++) {
      DerivativeStructure argument = x.get(j).structure();
      double[] weighted = argument.getAllDerivatives();
      Arrays.setAll(weighted, i -> i == 0 ? 0 : degrees[i] * weighted[i]);
      double[] outer = toOrder(partials.get(j).structure(), order).getAllDerivatives();
      double[] term = new double[sum.length];
      layout.multiply(outer, 0, weighted, 0, term, 0);
      for (int i = 1; i < sum.length; i++) {
        if (Double.isFinite(term[i]) || !Taylor.ignoresSomeVariable(i, argument, argument)) {
          sum[i] += term[i] / degrees[i];
        }
      }
    }
    sum[0] = value.value();
    return new DerivativeStructure(width, order, sum);
  }

  /** Cut short, or filled up with zeros. */
  private static DerivativeStructure toOrder(DerivativeStructure x, int order) {
    DSCompiler layout = DSCompiler.getCompiler(x.getFreeParameters(), order);
    double[] all = new double[layout.getSize()];
    for (int i = 0; i < all.length; i++) {
      int[] orders = layout.getPartialDerivativeOrders(i);
      all[i] = Arrays.stream(orders).sum() <= x.getOrder() ? x.getPartialDerivative(orders) : 0;
    }
    return new DerivativeStructure(x.getFreeParameters(), order, all);
  }
}

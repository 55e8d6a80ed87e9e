package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;

/** Makes and lists a simulation's columns. */
public final class Columns {
  public final List<Column> all = new ArrayList<>();

  /** The number 0, for any instance. */
  public final Column zero = new Column(0, List.of(), new int[0], OptionalDouble.of(0));

  /** Whether mechanisms that read the time get a {@link Member#timeOffset}. */
  final boolean offsetsTime;

  /** The kind of noise and other inputs. They have tangents where fixed steps slide under them. */
  final Column.Kind inputKind;

  Columns(RunSettings settings) {
    offsetsTime = settings.slidingGrid();
    boolean slides = settings.slidingGrid() && !settings.isAdaptive();
    inputKind = slides ? Column.Kind.STATE : Column.Kind.DRIVEN;
    all.add(zero);
  }

  /** Replaces a fixed column by one that is read, and not compiled in. */
  Column neverLiteral(Column column) {
    all.set(
        column.id, new Column(column.id, column.quantities, column.nodes, OptionalDouble.empty()));
    return all.get(column.id);
  }

  Column add(Column.Kind kind, int size) {
    all.add(new Column(all.size(), kind, 0, size));
    return all.get(all.size() - 1);
  }

  /**
   * A fixed column over those items whose site is simulated. Whether it is a literal is judged over
   * all items, so that a cell's arithmetic is the same whichever other cells share its thread.
   */
  <I> Column fixed(List<I> items, Function<I, Site> siteOf, Function<I, Quantity> quantityOf) {
    List<Quantity> quantities = new ArrayList<>();
    int[] nodes = new int[items.size()];
    double common = Double.NaN;
    double lastNumber = Double.NaN;
    for (int i = 0; i < items.size(); i++) {
      Site site = siteOf.apply(items.get(i));
      Quantity quantity = site.node.localise(quantityOf.apply(items.get(i)));
      double number = quantity.isNumber() ? quantity.value(unused -> 0) : Double.NaN;
      common = i == 0 || number == common ? number : Double.NaN;
      if (site.isSimulated()) {
        // Defaults are made afresh for each item, and a large cell would keep them all.
        quantity = number == lastNumber ? quantities.get(quantities.size() - 1) : quantity;
        lastNumber = number;
        nodes[quantities.size()] = site.index;
        quantities.add(quantity);
      }
    }
    OptionalDouble literal =
        Double.isNaN(common) ? OptionalDouble.empty() : OptionalDouble.of(common);
    all.add(new Column(all.size(), quantities, Arrays.copyOf(nodes, quantities.size()), literal));
    return all.get(all.size() - 1);
  }
}

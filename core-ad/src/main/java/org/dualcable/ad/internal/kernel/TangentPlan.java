package org.dualcable.ad.internal.kernel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Orders a kernel's tangent updates so that none overwrites a row that another still needs. */
final class TangentPlan {
  /** Terms in one loop, for the same reason as the budget of a {@link Schedule}. */
  private static final int LOOP_BUDGET = 12;

  /**
   * An output's derivative by an input, times the weight of a seed if there is one. If singular, it
   * may be infinite.
   */
  record Partial(int output, Input input, Input.@Nullable Seed seed, boolean singular) {}

  /** A row times a coefficient, which is 1 when null. */
  record Term(Storage rows, @Nullable Storage coefficient, boolean singular) {}

  /** Sets a row to a sum of terms. */
  record Update(Storage target, List<Term> terms) {}

  /** Adds a coefficient to a parameter's lane of a row. */
  record Seeding(Storage target, Input.Seed seed, Storage coefficient) {}

  private final List<List<Update>> loops = new ArrayList<>();
  private final List<Seeding> seedings = new ArrayList<>();
  private final Map<Input.Seed, Integer> laneOffsets = new IdentityHashMap<>();
  private int[] lanes = {};
  private int termsInLoop = LOOP_BUDGET;
  private int scratchRows;

  TangentPlan(List<Storage> targets, List<Partial> partials, List<Storage> coefficients) {
    List<Update> pending = new ArrayList<>();
    for (Storage target : targets) {
      pending.add(new Update(target, new ArrayList<>()));
    }
    for (int i = 0; i < partials.size(); i++) {
      Partial partial = partials.get(i);
      Update update = pending.get(partial.output());
      Input.Seed seed = partial.seed();
      if (seed == null) {
        Storage rows = Storage.column(partial.input().rows);
        Term term = new Term(rows, coefficients.get(i), partial.singular());
        // A long sum is split, and its first part already overwrites the target.
        update.terms().add(rows.sameAs(update.target()) ? 0 : update.terms().size(), term);
      } else {
        laneOffsets.computeIfAbsent(seed, this::appendLanes);
        seedings.add(new Seeding(update.target(), seed, coefficients.get(i)));
      }
    }
    order(pending);
  }

  static TangentPlan none() {
    return new TangentPlan(List.of(), List.of(), List.of());
  }

  List<List<Update>> loops() {
    return loops;
  }

  List<Seeding> seedings() {
    return seedings;
  }

  /** The lanes of all seeds, one after another. */
  int[] lanes() {
    return lanes;
  }

  int laneOffset(Input.Seed seed) {
    return Objects.requireNonNull(laneOffsets.get(seed));
  }

  private int appendLanes(Input.Seed seed) {
    int offset = lanes.length;
    lanes = Arrays.copyOf(lanes, offset + seed.lanes().length);
    System.arraycopy(seed.lanes(), 0, lanes, offset, seed.lanes().length);
    return offset;
  }

  int scratchRows() {
    return scratchRows;
  }

  private void order(List<Update> pending) {
    List<Update> copies = new ArrayList<>();
    while (!pending.isEmpty()) {
      int free = 0;
      while (free < pending.size() && isStillRead(free, pending)) {
        free++;
      }
      if (free < pending.size()) {
        append(pending.remove(free));
      } else {
        Update blocked = pending.remove(0);
        Storage parked = Storage.scratch(scratchRows++);
        append(new Update(parked, blocked.terms()));
        copies.add(new Update(blocked.target(), List.of(new Term(parked, null, false))));
      }
    }
    copies.forEach(this::append);
  }

  private static boolean isStillRead(int index, List<Update> pending) {
    for (int other = 0; other < pending.size(); other++) {
      for (Term term : pending.get(other).terms()) {
        if (other != index && term.rows().sameAs(pending.get(index).target())) {
          return true;
        }
      }
    }
    return false;
  }

  private void append(Update update) {
    List<Term> terms = update.terms();
    while (terms.size() > LOOP_BUDGET) {
      append(new Update(update.target(), terms.subList(0, LOOP_BUDGET)));
      terms = new ArrayList<>(terms.subList(LOOP_BUDGET, terms.size()));
      terms.add(0, new Term(update.target(), null, false));
    }
    int cost = Math.max(1, terms.size());
    if (termsInLoop + cost > LOOP_BUDGET) {
      loops.add(new ArrayList<>());
      termsInLoop = 0;
    }
    termsInLoop += cost;
    loops.get(loops.size() - 1).add(new Update(update.target(), terms));
  }
}

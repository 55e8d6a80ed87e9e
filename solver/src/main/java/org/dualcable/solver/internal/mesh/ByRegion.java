package org.dualcable.solver.internal.mesh;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A cell's settings or paints by region, since it may have some for each of many sections. */
public final class ByRegion<E> {
  private final List<E> all;
  private final Map<String, List<Integer>> positions = new HashMap<>();

  public ByRegion(List<E> all, Function<E, String> regionOf) {
    this.all = all;
    for (int i = 0; i < all.size(); i++) {
      positions.computeIfAbsent(regionOf.apply(all.get(i)), unused -> new ArrayList<>()).add(i);
    }
  }

  /** Those that cover any of these regions, in their order. */
  public List<E> covering(List<String> regions) {
    return regions.stream()
        .flatMap(key -> positions.getOrDefault(key, List.of()).stream())
        .sorted()
        .map(all::get)
        .toList();
  }
}

package org.dualcable.tuning.fit;

import org.dualcable.solver.Quantity;

/**
 * A named expression of a model's parameters and constants, such as a rate at its fastest. A fit
 * keeps it within its bounds, and reports it with an interval.
 */
public record Derived(String name, Quantity value, Bounds bounds) {}

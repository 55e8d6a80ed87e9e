package org.dualcable.formats.nmodl.internal.blocks;

import org.dualcable.formats.nmodl.internal.syntax.Declarations.ParameterSlot;

/** Ends a recording that can be made again once a PARAMETER is a constant. */
public final class NeedsConstant extends RuntimeException {
  public final String name;
  public final double defaultValue;

  NeedsConstant(ParameterSlot parameter) {
    super(parameter.name());
    name = parameter.name();
    defaultValue = parameter.defaultValue();
  }
}

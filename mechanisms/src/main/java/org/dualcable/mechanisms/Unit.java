package org.dualcable.mechanisms;

/**
 * The unit in which a parameter's bare numbers are meant. Model files convert other units to it.
 *
 * @param symbol products and quotients of prefixed units, such as {@code S/cm2} or {@code 1/mM/ms}
 */
public record Unit(String symbol) {
  public static final Unit NONE = new Unit("1");
  public static final Unit MS = new Unit("ms");
  public static final Unit PER_MS = new Unit("1/ms");
  public static final Unit HZ = new Unit("Hz");
  public static final Unit MV = new Unit("mV");
  public static final Unit UM = new Unit("um");
  public static final Unit NA = new Unit("nA");
  public static final Unit US = new Unit("uS");
  public static final Unit MEGOHM = new Unit("Mohm");
  public static final Unit S_PER_CM2 = new Unit("S/cm2");
  public static final Unit MA_PER_CM2 = new Unit("mA/cm2");
  public static final Unit UF_PER_CM2 = new Unit("uF/cm2");
  public static final Unit OHM_CM = new Unit("ohm cm");
  public static final Unit CM_PER_S = new Unit("cm/s");
  public static final Unit MM = new Unit("mM");
  public static final Unit CELSIUS = new Unit("degC");
}

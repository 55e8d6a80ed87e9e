import org.dualcable.ad.Real;
import org.dualcable.mechanisms.*;

/** The hERG scheme of Wang et al. 1997, J Physiol 502:45, for a whole cell: uS and nA. */
public class Wang extends PointMechanism {
  static final Unit PER_MV = new Unit("1/mV");
  final Parameter a0 = parameter("a0", 0.022348, Unit.PER_MS);
  final Parameter a0v = parameter("a0v", 0.01176, PER_MV);
  final Parameter b0 = parameter("b0", 0.047002, Unit.PER_MS);
  final Parameter b0v = parameter("b0v", 0.0631, PER_MV);
  final Parameter kf = parameter("kf", 0.023761, Unit.PER_MS);
  final Parameter kb = parameter("kb", 0.036778, Unit.PER_MS);
  final Parameter a1 = parameter("a1", 0.013733, Unit.PER_MS);
  final Parameter a1v = parameter("a1v", 0.038198, PER_MV);
  final Parameter b1 = parameter("b1", 6.89e-5, Unit.PER_MS);
  final Parameter b1v = parameter("b1v", 0.04178, PER_MV);
  final Parameter ai = parameter("ai", 0.090821, Unit.PER_MS);
  final Parameter aiv = parameter("aiv", 0.023391, PER_MV);
  final Parameter bi = parameter("bi", 0.006497, Unit.PER_MS);
  final Parameter biv = parameter("biv", 0.03268, PER_MV);
  final Parameter g = parameter("g", 0.1524, Unit.US);
  final Parameter e = parameter("e", -88.35746, Unit.MV);
  final State c1 = state("c1");
  final State c2 = state("c2");
  final State c3 = state("c3");
  final State open = state("o");
  final State inactive = state("in");

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    m.transition(c1, c2, rate(m, a0, a0v, v), rate(m, b0, b0v, v.neg()));
    m.transition(c2, c3, m.get(kf), m.get(kb));
    m.transition(c3, open, rate(m, a1, a1v, v), rate(m, b1, b1v, v.neg()));
    m.transition(open, inactive, rate(m, ai, aiv, v), rate(m, bi, biv, v.neg()));
    m.current(m.get(g).mul(m.get(open)).mul(v.sub(m.get(e))));
  }

  private static <T extends Real<T>> T rate(Membrane<T> m, Parameter size, Parameter slope, T v) {
    return v.mul(m.get(slope)).exp().mul(m.get(size));
  }
}

package org.dualcable.solver.internal.adaptive;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.compiled.Layout;
import org.dualcable.solver.internal.engine.Diagnosis;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.engine.Present;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Switches;
import org.dualcable.solver.internal.step.Integration;
import org.dualcable.solver.internal.support.Parallel;
import org.jspecify.annotations.Nullable;

/**
 * Error-controlled steps, and the events between them.
 *
 * <p>The newest point may lie ahead of the present time, which is then interpolated, so stopping
 * anywhere never changes a run. Steps land on the events that are known beforehand. One that is
 * found within a step, such as a reset, cuts that step short. After any event the method starts
 * again, with one very short step that finds the new rates.
 */
public final class AdaptiveSteps extends Integration {
  /** The step across an event, ms. Events closer than this happen together. */
  public static final double EVENT_STEP = 1e-6;

  /** Times closer than this, in ms, are the same but for rounding. */
  private static final double TIE = 1e-9;

  /** Steps between looks at every state, less one. */
  private static final int TIDY_MASK = 255;

  final BdfProgram program;
  final ArrayStore store;
  final History history;
  final StepControl control;
  final Agenda agenda;
  final CrossingFinder crossings;

  /** Whether the run has just begun or a parameter has changed, so that the rates are not known. */
  boolean afresh;

  private final Plan plan;
  private final NamedValues values;
  private final BdfStep step;
  private final Jumps jumps;

  private final Resolution resolution;

  /** What follows from the tolerance. It holds no state, so copies share it. */
  private record Resolution(
      double tolerance, WaveformInputs inputs, List<Switches.Switch> switches) {
    Resolution(BdfProgram program, double tolerance) {
      this(
          tolerance,
          new WaveformInputs(program.plan, program.vectors, tolerance),
          Switches.of(program.plan, track -> track.within(tolerance)));
    }
  }

  /** Compiles a plan. Its fixed columns are yet to be bound. */
  public static AdaptiveSteps of(Plan plan, NamedValues values) {
    BdfProgram program = new BdfProgram(plan);
    return new AdaptiveSteps(
        program, null, values, new Resolution(program, plan.settings.tolerance()));
  }

  private AdaptiveSteps(
      BdfProgram program, double @Nullable [] numbers, NamedValues values, Resolution resolution) {
    this.resolution = resolution;
    this.program = program;
    this.values = values;
    plan = program.plan;
    Layout layout = program.vectors.layout;
    store = new ArrayStore(plan, layout, numbers == null ? layout.arena.newMemory() : numbers);
    program.system.writeConstants(store.m);
    history = new History(program, store);
    control = new StepControl(resolution.tolerance);
    agenda = new Agenda(plan, store, resolution.switches);
    crossings = new CrossingFinder(program, store, history, agenda);
    step = new BdfStep(program, store, history, resolution.inputs, resolution.tolerance);
    jumps = new Jumps(program, store, agenda);
  }

  @Override
  public Store store() {
    return store;
  }

  @Override
  public Present present() {
    return history;
  }

  @Override
  public double time() {
    return history.now;
  }

  @Override
  public void initialise() {
    history.now = 0 - plan.settings.settling();
    program.vectors.reset(store.m);
    program.prepare(store);
    resolution.inputs.fill(store, history.now - History.inputLead(history.now), 0);
    for (int i = 0; i < program.initialise.size(); i++) {
      if (!plan.groups.get(i).isMembrane && plan.groups.get(i - 1).isMembrane) {
        program.gather(store.m);
      }
      program.initialise.get(i).run(store);
    }
    if (givenStart != null) {
      Layout layout = program.vectors.layout;
      givenStart.give(
          seed,
          (column, row, value, tangents) -> {
            store.drive(column, row, value);
            System.arraycopy(
                tangents, 0, store.m, layout.rows(column) + row * layout.width, tangents.length);
          });
      program.gather(store.m);
    }
    history.push(history.now, 0);
    tidy();
    agenda.clear();
    for (int train = 0; train < plan.wiring.trains.size(); train++) {
      agenda.addTrain(train, values, Double.NEGATIVE_INFINITY);
    }
    crossings.begin();
    afresh = true;
    steps = 0;
    while (isBefore(0)) {
      advance(0, unreported -> {});
    }
    history.now = Math.max(0, history.now);
    steps = 0;
  }

  @Override
  public boolean isBefore(double target) {
    return history.now < target - TIE;
  }

  @Override
  public boolean advance(double target, Consumer<Spike> listener) {
    if (history.now == history.times[0]) {
      program.prepare(store);
      agenda.announce(history.now, listener);
      double end = history.now + EVENT_STEP;
      double horizon = end - History.inputLead(end);
      if (afresh || Agenda.next(agenda.breaks) < horizon) {
        crossEvents(end, horizon, listener);
        return complete();
      }
      takeStep();
    }
    double stop = Math.min(target, history.times[0]);
    while (Agenda.next(agenda.notices) <= Math.min(stop, Agenda.next(agenda.breaks))) {
      agenda.announce(Agenda.next(agenda.notices), listener);
    }
    if (Agenda.next(agenda.breaks) < stop) {
      history.now = Math.max(history.now, Agenda.next(agenda.breaks));
      cut();
    } else {
      history.now = stop;
    }
    return history.now == history.times[0] && complete();
  }

  private boolean complete() {
    if ((++steps & TIDY_MASK) == 0) {
      tidy();
      Parallel.checkInterrupt();
    }
    return true;
  }

  private void takeStep() {
    double start = history.now;
    double limit =
        Math.min(Agenda.next(agenda.breaks), resolution.inputs.nextBend(store, start + EVENT_STEP));
    double timeScale = timeScale(start);
    int order = control.orderFor(control.end(start, limit, timeScale) - start);
    for (int failures = 0; ; ) {
      double end = control.end(start, limit, timeScale);
      double error = step.attempt(end, order, false);

      control.adapt(end - start, order, error);
      if (error <= 1) {
        break;
      }
      // Failing again suggests a kink, across which the older points mislead.
      order = ++failures > 1 ? Math.max(1, order - 1) : order;
      if (control.length < Math.max(1e-14, 16 * Math.ulp(start))) {
        throw Stall.explain(program, store, history, error);
      }
    }
    control.order = order;
    if (!step.accept(false)) {
      throw divergence();
    }
    crossings.find(Map.of());
  }

  /** The time scale that the next step must resolve, after a search for ringing if one is due. */
  private double timeScale(double start) {
    double ofInputs = resolution.inputs.timeScale(store, start + EVENT_STEP);
    double timeScale = control.timeScale(start, ofInputs);
    double sinceEvent = start - control.restart;
    if (program.canRing && control.ringing.isDue(sinceEvent, control.isLimitedBy(timeScale))) {
      ModeSearch search = new ModeSearch(step, program.vectors, store.m);
      control.ringing.update(search.eigenvalues(timeScale / 2), sinceEvent);
      return control.timeScale(start, ofInputs);
    }
    return timeScale;
  }

  private void crossEvents(double end, double horizon, Consumer<Spike> listener) {
    if (afresh) {
      agenda.scheduleSwitches(values, history.inputTime(0));
    }
    Map<Integer, Event> crossed = jumps.apply(horizon, afresh, listener);
    afresh = false;
    history.push(history.now, 0);
    double error = step.attempt(end, 1, true);
    if (Double.isInfinite(error)) {
      throw Stall.explain(program, store, history, error);
    }
    if (!step.accept(true)) {
      throw divergence();
    }
    history.now = end;
    releaseTimes();
    control.restartAt(end);
    crossings.find(crossed);
  }

  void releaseTimes() {
    jumps.releaseTimes(history.now);
  }

  private void cut() {
    history.cut();
    crossings.restart();
  }

  @Override
  public void beforeChange() {
    if (history.now < history.times[0]) {
      cut();
      steps++;
    }
    afresh = true;
  }

  private void tidy() {
    StateVectors vectors = program.vectors;
    int rows = vectors.size * vectors.layout.width;
    boolean isFinite = store.tidy(vectors.values, vectors.size) && store.tidy(vectors.rows, rows);
    store.tidy(vectors.rates, vectors.size);
    for (int age = 0; age < history.points; age++) {
      int slot = history.slot(age);
      store.tidy(vectors.slotValues[slot], vectors.size);
      store.tidy(vectors.slotRates[slot], vectors.size);
      store.tidy(vectors.slotRows[slot], rows);
    }
    if (!isFinite) {
      throw divergence();
    }
  }

  @Override
  public RuntimeException divergence() {
    return new Diagnosis<>(plan, store, NumberType.duals(plan.lanes.count), history.now).explain();
  }

  @Override
  public Integration copy(NamedValues own) {
    AdaptiveSteps copy = new AdaptiveSteps(program, store.m.clone(), own, resolution);
    copy.history.copyFrom(history);
    copy.control.copyFrom(control);
    copy.agenda.copyFrom(agenda);
    copy.crossings.copyFrom(crossings);
    copy.afresh = afresh;
    copy.steps = steps;
    copy.seed = seed;
    return copy;
  }

  /** One with the same code and values but another tolerance, which is yet to be initialised. */
  public Integration withTolerance(NamedValues own, double tolerance) {
    Integration other =
        new AdaptiveSteps(program, store.m.clone(), own, new Resolution(program, tolerance));
    other.seed = seed;
    return other;
  }

  @Override
  public double resolution() {
    return resolution.tolerance;
  }

  @Override
  public int checkpointFormat() {
    return 3;
  }

  @Override
  public void write(DataOutputStream out, Inventory inventory) throws IOException {
    new AdaptiveCheckpoint(this, inventory).write(out);
  }

  @Override
  public void read(DataInputStream in, Inventory inventory, int format) throws IOException {
    new AdaptiveCheckpoint(this, inventory).read(in, format);
  }
}

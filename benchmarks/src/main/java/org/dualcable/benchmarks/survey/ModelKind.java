package org.dualcable.benchmarks.survey;

/** The kinds of random model. Each is small, so that the explicit equations can judge it. */
enum ModelKind {
  STEP("one cell under a step"),
  DRIVEN("a step and a sine"),
  COUPLED("cells that excite or inhibit"),
  DENDRITE("a dendrite with synapses"),
  GAP_JUNCTION("a gap junction"),
  CLAMP("a voltage clamp"),
  SCHEME("a kinetic scheme"),
  CALCIUM("a calcium pool"),
  RESET("reset cells"),
  BURSTER("bursters"),
  AT_REST("at rest, or held"),
  NEAR_BLOCK("near block");

  private static final String HH =
      "mechanism = 'hh', gnabar = <gna 0.1 0.14>, gkbar = <gk 0.03 0.04>";
  private static final String OTHER_HH = "mechanism = 'hh', gnabar = 'gna', gkbar = <0.03 0.04>";
  private static final String V = "a.soma(0.5).v";
  private static final String V_OF_B = "b.soma(0.5).v";
  private static final String BALL_AND_STICK =
      "{ name = 'soma', length = 20, diameter = 20 }, { name = 'dend', parent = 'soma',"
          + " length = <150 500>, diameter = <diameter 1 2.5>, compartments = 3 }";

  final String title;

  ModelKind(String title) {
    this.title = title;
  }

  /** A model file of this kind. */
  String text(long seed) {
    ModelText model = new ModelText(seed);
    return switch (this) {
      case STEP ->
          step(model.soma("a", HH), "a", "<drive 0.07 0.4>")
              .run("duration = 200; temperature = <temperature 4 14>", V);
      case DRIVEN ->
          sine(step(model.soma("a", HH), "a", "<drive 0.05 0.2>"), "0.005 0.06")
              .run("duration = 200", V);
      case COUPLED -> coupled(model);
      case DENDRITE -> dendrite(model);
      case GAP_JUNCTION -> gapJunction(model);
      case CLAMP -> clamp(model);
      case SCHEME -> scheme(model);
      case CALCIUM -> calcium(model);
      case RESET -> reset(model);
      case BURSTER -> burster(model);
      case AT_REST -> atRest(model);
      case NEAR_BLOCK ->
          model
              .soma("a", HH)
              .stimulus(
                  "ramp",
                  "a",
                  "start = 5; duration = 200; from = <from 0.5 1.8>; to = <to 1.2 2.6>")
              .run("duration = 120", V);
    };
  }

  private static ModelText step(ModelText model, String cell, String amplitude) {
    return model.stimulus(
        "step", cell, "start = <0 10>; duration = 1000; amplitude = " + amplitude);
  }

  private static ModelText sine(ModelText model, String sizes) {
    return model.stimulus(
        "sine",
        "a",
        "duration = 1000; amplitude = <sine " + sizes + ">; frequency = <frequency 10 120>");
  }

  private static ModelText synapse(ModelText model, String from, String to, String keys) {
    String kinetics =
        model.oneOf("mechanism = 'expsyn'; tau = <2 8>", "mechanism = 'exp2syn'; tau1 = <0.2 1>");
    return model.table(
        "synapse",
        "from = '%s'; to = '%s'; %s; e = %s; %s"
            .formatted(from, to, kinetics, model.oneOf("0", "-80"), keys));
  }

  private static ModelText inputs(ModelText model) {
    return model.table(
        "spike_source", "name = 'in'; times = [<5 20>, <21 30>, <31 60>, <61 70>, <71 95>]");
  }

  private static ModelText pair(ModelText model) {
    step(model.soma("a", HH), "a", "<drive 0.09 0.25>");
    return step(model.soma("b", OTHER_HH), "b", "<0.03 0.2>");
  }

  private static String coupled(ModelText model) {
    synapse(
        pair(model), "a.soma(0.5)", "b.soma(0.5)", "weight = <w 2e-4 4e-3>; delay = <delay 1 6>");
    if (model.oneOf("one way", "both").equals("both")) {
      synapse(model, "b.soma(0.5)", "a.soma(0.5)", "weight = <2e-4 4e-3>; delay = <1 6>");
    }
    return model.run("duration = 200", V, V_OF_B);
  }

  private static String gapJunction(ModelText model) {
    return pair(model)
        .table(
            "gap_junction",
            "between = ['a.soma(0.5)', 'b.soma(0.5)']; conductance = <gap 1e-4 3e-3>; mechanism = "
                + model.oneOf("'gap'", "'gap_vdep'"))
        .run("duration = 120", V, V_OF_B);
  }

  private static String dendritePaint(ModelText model) {
    return "region = 'dend', "
        + model.oneOf(
            "mechanism = 'pas', g = <5e-5 3e-4>, e = -65",
            "mechanism = 'hh', gnabar = <0.02 0.12>");
  }

  private static String dendrite(ModelText model) {
    step(model.cell("a", BALL_AND_STICK, HH, dendritePaint(model)), "a", "<0 0.35>");
    return synapse(
            inputs(model), "in", "a.dend(0.8)", "weight = <w 1e-3 1e-2>; delay = <delay 1 3>")
        .run("duration = 100", V, "a.dend(1).v");
  }

  private static String clamp(ModelText model) {
    return model
        .soma("a", HH)
        .stimulus(
            "voltage_clamp",
            "a",
            "resistance = <resistance 0.01 5>; levels = [{ duration = 20, voltage = <-90 -65> },"
                + " { duration = <duration 5 40>, voltage = <level -50 40> },"
                + " { duration = 100, voltage = <-120 -50> }]")
        .run("duration = 100", "a.soma(0.5).voltage_clamp.i", "a.soma(0.5).hh.h");
  }

  private static String scheme(ModelText model) {
    model.soma(
        "a",
        "mechanism = 'hh', gnabar = 0, gkbar = <gk 0.02 0.04>",
        "mechanism = 'scheme_sodium', gbar = <gna 0.05 0.12>, half = <half -36 -28>,"
            + " inactivation = <inactivation 1 2>");
    return sine(step(model, "a", "<0.05 0.3>"), "0 0.05")
        .run("duration = 100", V, "a.soma(0.5).scheme_sodium.open");
  }

  private static String calcium(ModelText model) {
    model.soma(
        "a",
        "mechanism = 'pas', g = <5e-5 2e-4>, e = -70",
        "mechanism = 'hay_nats', gbar = <gna 0.4 1>",
        "mechanism = 'hay_kv3', gbar = <0.2 0.5>",
        "mechanism = 'hay_ca_hva', gbar = <gca 3e-4 2e-3>",
        "mechanism = 'hay_sk', gbar = <gsk 0.002 0.03>",
        "mechanism = 'hay_ca', gamma = <0.002 0.02>, decay = <decay 20 200>");
    return step(model, "a", "<drive 0.12 0.5>")
        .run("duration = 150; temperature = 34", V, "a.soma(0.5).cai");
  }

  private static String reset(ModelText model) {
    model.soma(
        "a",
        model.oneOf(
            "mechanism = 'lif', gl = <gl 8e-4 2e-3>, threshold = <threshold -54 -48>,"
                + " refractory = <refractory 0.5 4>",
            "mechanism = 'adex', gl = 1.4e-3, a = <a 0 6e-4>, b = <b 0 6e-3>,"
                + " delta = <delta 1 3>, reset = <-65 -52>, tau_w = <20 150>",
            "mechanism = 'izhikevich', a = <a 0.02 0.1>, b = <b 0.2 0.26>, d = <d 2 8>"));
    sine(step(model, "a", "<drive 0.04 0.09>"), "0 0.03");
    return synapse(inputs(model), "in", "a.soma(0.5)", "weight = <w 1e-4 1e-3>")
        .run("duration = 200", V);
  }

  private static String burster(ModelText model) {
    if (model.oneOf("reset", "channels").equals("reset")) {
      model.soma(
          "a", "mechanism = 'izhikevich', a = <a 0.015 0.03>, c = <c -55 -47>, d = <d 1.5 4>");
      return step(model, "a", "<drive 0.08 0.2>").run("duration = 300", V);
    }
    // A calcium current holds a plateau of spikes, which a slow potassium current ends.
    model.soma(
        "a",
        "mechanism = 'pas', g = 1e-4, e = -70",
        "mechanism = 'cx_na', gbar = <0.04 0.06>",
        "mechanism = 'cx_kdr', gbar = <gk 0.002 0.004>",
        "mechanism = 'cx_cal', gbar = <gca 1e-4 4e-4>",
        "mechanism = 'cx_km', gbar = <gm 3e-4 1e-3>, tau_max = <tau 300 1000>");
    return step(model, "a", "<drive 0.02 0.05>").run("duration = 250", V);
  }

  private static String atRest(ModelText model) {
    if (model.oneOf("soma", "dendrite").equals("soma")) {
      model.soma("a", HH);
    } else {
      model.cell("a", BALL_AND_STICK, HH, dendritePaint(model));
    }
    model.add("[[stimulus]]\nkind = 'step'\nat = 'a.soma(0.5)'\nduration = 1000");
    model.add("amplitude = %s".formatted(model.oneOf("0", "<hold -0.03 0.025>")));
    model.stimulus("step", "a", "start = <100 150>; duration = <0.5 50>; amplitude = <pulse 0 0>");
    model.table("spike_source", "name = 'in'; times = [<60 200>]");
    return synapse(model, "in", "a.soma(0.5)", "weight = <w 0 0>")
        .run("duration = 400; temperature = <4 20>", V);
  }
}

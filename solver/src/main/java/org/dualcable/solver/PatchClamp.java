package org.dualcable.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.jspecify.annotations.Nullable;

/**
 * Channels under an ideal voltage clamp, with no cell: the voltage is given, not solved for. They
 * start at their steady state for the holding potential, which also holds after the command.
 * Immutable.
 *
 * <pre>{@code
 * PatchClamp patch = PatchClamp.of(Setup.of("hh")).withHolding(-80);
 * Model model = Model.builder().patch(patch.withCommand(Command.EMPTY.then(20, 0))).build();
 * }</pre>
 *
 * <p>The probe {@code i} is the channels' summed current, outward positive. It is in nA, or in
 * mA/cm² for densities on a patch with no area.
 */
public final class PatchClamp {
  static final String NAME = "patch";

  /** Where probes and synapses of a patch are. */
  public static final Place PLACE = new Place("", NAME, 0.5);

  /** The area in µm² through which a density in mA/cm² is the same number of nA. */
  private static final double UNIT_AREA = 100;

  private final @Nullable Quantity holding;
  private final Command command;
  private final @Nullable Quantity area;
  private final GrowingList<Setup> channels;
  private final GrowingList<Cell.Setting> ions;

  private PatchClamp(
      @Nullable Quantity holding,
      Command command,
      @Nullable Quantity area,
      GrowingList<Setup> channels,
      GrowingList<Cell.Setting> ions) {
    this.holding = holding;
    this.command = command;
    this.area = area;
    this.channels = channels;
    this.ions = ions;
  }

  /** A patch of channels: densities, point mechanisms for a whole cell, or both. */
  public static PatchClamp of(Setup... channels) {
    PatchClamp patch =
        new PatchClamp(null, Command.EMPTY, null, new GrowingList<>(), new GrowingList<>());
    for (Setup channel : channels) {
      patch = patch.with(channel);
    }
    return patch;
  }

  /** With a holding potential in mV. Without one, it is where the command begins. */
  public PatchClamp withHolding(Quantity voltage) {
    return new PatchClamp(voltage, command, area, channels, ions);
  }

  /** With a holding potential in mV. */
  public PatchClamp withHolding(double voltage) {
    return withHolding(Quantity.of(voltage));
  }

  /** The holding potential, mV; -65 if there is neither one nor a command. */
  public Quantity holding() {
    if (holding != null || command.segments().isEmpty()) {
      return holding != null ? holding : Quantity.of(-65);
    }
    Quantity first = command.segments().get(0).value();
    return first.evaluate(
        first, name -> CommandElectrode.isTime(name) ? Quantity.of(0) : Quantity.named(name));
  }

  /** With one more channel. */
  public PatchClamp with(Setup channel) {
    if (channels.stream().anyMatch(other -> other.name().equals(channel.name()))) {
      throw new ModelException(
          channel, "two channels are called " + channel.name() + "; give one another name");
    }
    return new PatchClamp(holding, command, area, channels.plus(channel), ions);
  }

  /** With one more property of an ion, such as a concentration. Its region is {@link Cell#ALL}. */
  public PatchClamp with(Cell.Setting ion) {
    if (ion.ion().isEmpty()) {
      throw new ModelException(ion, "a patch has the properties of ions, and no " + ion.property());
    }
    return new PatchClamp(holding, command, area, channels, ions.plus(ion));
  }

  /** With a fixed reversal potential for an ion, mV. */
  public PatchClamp withReversal(String ion, Quantity potential) {
    return with(new Cell.Setting(Cell.ALL, Cell.Property.REVERSAL, ion, potential));
  }

  /** With an ion's concentrations in mM, and the Nernst potential that they give. */
  public PatchClamp withConcentrations(String ion, Quantity inside, Quantity outside) {
    return with(new Cell.Setting(Cell.ALL, Cell.Property.INSIDE, ion, inside))
        .with(new Cell.Setting(Cell.ALL, Cell.Property.OUTSIDE, ion, outside))
        .with(new Cell.Setting(Cell.ALL, Cell.Property.NERNST, ion, Quantity.of(0)));
  }

  /** With an area in µm², which turns densities into nA. */
  public PatchClamp withArea(Quantity squareMicrometres) {
    return new PatchClamp(holding, command, squareMicrometres, channels, ions);
  }

  /** With the voltage that it follows from time 0. */
  public PatchClamp withCommand(Command voltage) {
    return new PatchClamp(holding, voltage, area, channels, ions);
  }

  /** The command. */
  public Command command() {
    return command;
  }

  /** The channels, in order. */
  public List<Setup> channels() {
    return channels;
  }

  /** The area in µm², if it was given. */
  public Optional<Quantity> area() {
    return Optional.ofNullable(area);
  }

  /** Whether the summed current is in mA/cm², and not in nA. */
  public boolean isDensity() {
    return area == null && channels.stream().noneMatch(PatchClamp::isPoint);
  }

  /** One cylinder of the patch's area, with its densities. Its own voltage never moves. */
  Cell membrane() {
    if (channels.isEmpty()) {
      throw new ModelException(this, "a patch needs a channel");
    }
    if (area == null && !isDensity() && !channels.stream().allMatch(PatchClamp::isPoint)) {
      throw new ModelException(
          this, "the patch needs an area, to add its densities to its whole-cell currents");
    }
    Quantity side = area().orElse(Quantity.of(UNIT_AREA)).div(Math.PI).sqrt();
    Cell cell = Cell.of(Section.of(NAME, side, side));
    for (Cell.Setting ion : ions) {
      cell = cell.with(ion);
    }
    for (Setup channel : channels) {
      cell = isPoint(channel) ? cell : cell.paint(Cell.ALL, channel);
    }
    return cell;
  }

  /** The whole-cell channels, and then the clamp. */
  List<Model.Placement> placements() {
    List<Model.Placement> all = new ArrayList<>();
    channels.stream()
        .filter(PatchClamp::isPoint)
        .forEach(channel -> all.add(new Model.Placement(PLACE, channel)));
    all.add(electrode());
    return all;
  }

  Model.Placement electrode() {
    Setup clamp = new CommandElectrode.Ideal(command).setup(Quantity.of(0));
    return new Model.Placement(PLACE, clamp.with("holding", holding()));
  }

  private static boolean isPoint(Setup channel) {
    return channel.mechanism() instanceof PointMechanism;
  }
}

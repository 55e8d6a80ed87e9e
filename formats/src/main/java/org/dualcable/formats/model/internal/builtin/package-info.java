/**
 * The built-in cell. {@code RecordingSet} finds a cell's files, {@code CellEstimate} measures their
 * sweeps, and {@code CellTemplate} fills in the resource {@code built-in-cell.toml}.
 */
package org.dualcable.formats.model.internal.builtin;

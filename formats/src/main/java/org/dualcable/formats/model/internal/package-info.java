/**
 * Reads a model file. {@code Sections} lists the sections in the order in which they are read. From
 * the bottom up, the packages are {@code toml}, {@code expression}, {@code reader}, {@code run},
 * {@code stimuli} and {@code cells}, which make the model, and then {@code sweeps} and {@code fit},
 * which use it.
 */
package org.dualcable.formats.model.internal;

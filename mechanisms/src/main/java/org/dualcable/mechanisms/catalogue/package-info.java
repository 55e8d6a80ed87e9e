/**
 * The built-in channels, pools, synapses and junctions, one class each. Start at {@link
 * org.dualcable.mechanisms.catalogue.Catalogue}, which gives them the names that model files use.
 */
package org.dualcable.mechanisms.catalogue;

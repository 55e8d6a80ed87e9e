/**
 * The experiments of Landsmeer et al. (arXiv:2412.07327), written against the public API alone.
 * Each takes a seed, and gives tables, figures and measured results. Start at {@link
 * org.dualcable.demos.Demos}.
 */
package org.dualcable.demos;

/**
 * {@code dualcable info}. {@code InfoCommand} picks a class for the kind of file, which fills in
 * {@code Facts}.
 */
package org.dualcable.cli.internal.info;

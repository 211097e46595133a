/** The values, and the same again. A full ring that is widened so keeps its order, however it had wrapped. */
export function twice<Values extends Float64Array | Int32Array>(values: Values): Values {
  const wider = new (values.constructor as new (length: number) => Values)(2 * values.length);
  wider.set(values);
  wider.set(values, values.length);
  return wider;
}

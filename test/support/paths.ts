/** The same motion, measured by a sensor that is rotated on the body. */
export function mounted(path, bodyFromSensor) {
  return { position: (t) => path.position(t), worldFromBody: (t) => path.worldFromBody(t).compose(bodyFromSensor) };
}

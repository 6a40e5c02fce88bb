export { ecefToGeodetic, ecefToGeodeticJacobian, geodeticToEcef, geodeticToEcefJacobian } from "./ecef.js";
export { normalGravity } from "./gravity.js";
export { LocalFrame, type LocalAxes } from "./local-frame.js";
export { WGS84 } from "./wgs84.js";

// The script of report.html.
import { decodeReport } from "../encoding.js";
import { showReport } from "./page.js";

const [main, data] = [document.querySelector("main"), document.getElementById("report")];
if (main && data) showReport(main, decodeReport(data.textContent));

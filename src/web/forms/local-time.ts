export { localTime, meaningsOf } from "../zone.js";

/** The browser writes its time zone here, and the server reads it. It is no secret, so it is not signed. */
export const ZONE_COOKIE = "fp_zone";

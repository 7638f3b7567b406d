import express, { type RequestHandler } from "express";
import multer from "multer";
import { CONFIG_LIMITS, KB, MB } from "../../format/limits.js";
import { HttpError, namingLimit } from "../../server/http-error.js";
import { USERS_FILE_BYTES } from "../../user-files/table.js";

const MOST_FIELDS = 1000;
/** Each step of a schedule has a weight for every variant, and a few fields more. */
const SCHEDULE_FIELDS = CONFIG_LIMITS.steps * (CONFIG_LIMITS.variants + 10);
/** URL encoding can triple a config. */
const FORM_BYTES = CONFIG_LIMITS.bytes * 3 + 256 * KB;

const signedOutForm = express.urlencoded({ limit: 64 * KB, parameterLimit: MOST_FIELDS });
const plainForm = express.urlencoded({ limit: FORM_BYTES, parameterLimit: MOST_FIELDS + SCHEDULE_FIELDS });
const multipart = (files: number, fields: number) =>
  multer({
    defParamCharset: "utf8",
    limits: { fileSize: USERS_FILE_BYTES + 1, fieldSize: USERS_FILE_BYTES + 1, files, fields },
  });
const formWithFile = multipart(1, 12).single("file");
const formWithTwoFiles = multipart(2, 20).any();

const tooLarge = () =>
  new HttpError(
    413,
    `That was too large to accept. The limit is ${CONFIG_LIMITS.bytes / MB} MB for a config and ${USERS_FILE_BYTES / MB} MB for a users file. Nothing has changed.`,
  );

/** Only a signed-in reader may send much. */
export const formBodies: RequestHandler = (request, response, next) => {
  if (request.method !== "POST") return next();
  if (Number(request.get("content-length")) > USERS_FILE_BYTES + MB) return next(tooLarge());
  if (response.locals.session && request.is("multipart/form-data")) {
    const readForm = /^\/compare\/?$/i.test(request.path) ? formWithTwoFiles : formWithFile;
    return readForm(request, response, (error?: unknown) => {
      if (!error) return next();
      const isTooLarge =
        error instanceof multer.MulterError && ["LIMIT_FILE_SIZE", "LIMIT_FIELD_VALUE"].includes(error.code);
      next(
        isTooLarge ? tooLarge() : new HttpError(400, "The upload could not be read. Choose one file and try again."),
      );
    });
  }
  (response.locals.session ? plainForm : signedOutForm)(request, response, (error?: unknown) =>
    next(namingLimit(error, tooLarge)),
  );
};

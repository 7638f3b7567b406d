import type { ErrorRequestHandler, RequestHandler } from "express";
import { TooMuchWork } from "../../analysis/config/cost.js";
import { HttpError, logFailure, toHttpError } from "../../server/http-error.js";
import { setRetryAfter } from "../../server/rate-limits.js";
import type { Services } from "../../server/services.js";
import { ShareRefused } from "../../share/code.js";
import { DamagedConfig } from "../../workspace/errors.js";
import { Form } from "../forms/form.js";
import { render } from "../render.js";
import { view } from "../view.js";

const TITLES: Record<number, string> = {
  400: "That request made no sense",
  401: "You are signed out",
  403: "That form has expired",
  404: "Page not found",
  409: "That has changed since you opened it",
  410: "That link no longer works",
  413: "That is too large",
  422: "That is too much work",
  429: "Too many requests",
  503: "The playground is unavailable",
};

function titleOf(error: unknown, status: number): string {
  if (error instanceof DamagedConfig) return "Your config is damaged";
  if (error instanceof ShareRefused) return "That shared flag cannot be opened";
  return TITLES[status] ?? "Something went wrong";
}

export const notFoundPage: RequestHandler = () => {
  throw new HttpError(404, "There is no page at this address.");
};

export function errorPages(services: Services): ErrorRequestHandler {
  return (error: unknown, request, response, _next) => {
    const refusal = toHttpError(error);
    const { status, message } = refusal;
    if (status >= 500) logFailure(services.log, error, request);
    if (response.headersSent) return void response.destroy();
    setRetryAfter(response, refusal);
    response.removeHeader("Content-Disposition");
    const model = {
      status,
      message,
      title: titleOf(error, status),
      damage: error instanceof DamagedConfig && {
        issues: error.issues.slice(0, 20),
        readerId: response.locals.session?.readerId,
      },
      tooMuchWork: error instanceof TooMuchWork && { featureKey: error.featureKey },
      typed: new Form(request.body).typedText(),
    };
    render({ services, request, response }, view("pages/error", model), status);
  };
}

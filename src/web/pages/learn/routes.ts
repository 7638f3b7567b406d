import type { Router } from "express";
import { flagKeyOf } from "../../../learn/challenge.js";
import { CHALLENGES } from "../../../learn/challenges.js";
import type { Services } from "../../../server/services.js";
import { own } from "../../../support/records.js";
import { editorRoute } from "../../forms/editor.js";
import { view } from "../../view.js";
import { page, type Visit } from "../../visit.js";
import { showChallenge, startChallenge } from "./challenges.js";
import { showWalkthrough, takeStep, walkthroughState } from "./walkthrough.js";

async function showOverview(visit: Visit): Promise<void> {
  const { readerId, config } = visit.workspace;
  const solved = await visit.services.progress.solved(readerId);
  const challenges = CHALLENGES.map((challenge) => ({
    ...challenge,
    isSolved: solved.includes(challenge.id),
    isStarted: own(config.features, flagKeyOf(challenge)) !== undefined,
  }));
  visit.show(
    view("pages/learn", {
      ...(await walkthroughState(visit)),
      challenges,
      solvedCount: challenges.filter(({ isSolved }) => isSolved).length,
    }),
  );
}

export function learnRoutes(router: Router, services: Services): void {
  router.get("/learn", page(services, showOverview));
  router.get("/learn/walkthrough", page(services, showWalkthrough));
  editorRoute(router, services, "/learn/walkthrough/:step", takeStep);
  router.get("/learn/challenges/:challenge", page(services, showChallenge));
  router.post("/learn/challenges/:challenge", page(services, showChallenge));
  editorRoute(router, services, "/learn/challenges/:challenge/start", startChallenge);
}

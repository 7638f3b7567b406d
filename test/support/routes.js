/** Every route the real app has, as [method, path]. */
export function routeTable(router) {
  return router.stack.flatMap(({ route, handle }) => {
    if (route) return Object.keys(route.methods).map((method) => [method, route.path]);
    return handle.stack ? routeTable(handle) : [];
  });
}

export const isApiPath = (path) => /^\/(api|ofrep|healthz)/.test(path);
export const isStream = (path) => path.endsWith("/stream");

/** Fails on a parameter it has no value for, so that a new route cannot slip past the tests that walk the table. */
export function fillPath(path, values) {
  return path.replace(/:(\w+)/g, (_, name) => {
    if (!(name in values)) throw new Error(`No value for :${name} in ${path}`);
    return encodeURIComponent(values[name]);
  });
}

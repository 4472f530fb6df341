export const actionsKeys = {};

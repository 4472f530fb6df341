export const projectsKeys = {};

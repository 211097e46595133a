import type { Notebook } from '../notes.js';

export const todaysSenders: Notebook = {
  'new-cwv': { alsoIn: ['new-cwv+ecn', 'new-cwv+eifel'] },
  ecn: { alsoIn: ['ecn+dsack-undo', 'ecn+eifel'] },
  'ecn-receiver': { alsoIn: ['dctcp'] },
  bbr: { alsoIn: ['bbr+tlp+eifel+dsack-undo'] },
};
